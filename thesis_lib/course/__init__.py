"""The lessons as labs, for students and for their lecturer."""
