"""Where machines stand, for given work: the integer model on HiGHS."""
