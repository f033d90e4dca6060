"""The leaderboard for a group of people: scoring, keeping, testing, and writing it up."""
