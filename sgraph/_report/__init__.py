"""Results for people to look at. Each module imports its drawing library when it is used."""
