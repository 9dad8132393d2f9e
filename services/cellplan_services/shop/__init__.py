"""What both stages need of a plant: its checks, its arrays, and the arithmetic of balance."""
