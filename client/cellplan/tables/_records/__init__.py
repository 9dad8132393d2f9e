"""Stage 5: tables to routings, demand, periods, machines and the floor."""
