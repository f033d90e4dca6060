"""AutoIMTE's scripts: reading them, running them, and what they found."""
