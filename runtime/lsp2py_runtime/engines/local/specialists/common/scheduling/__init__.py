"""What the specialist `shop` shares with the general search on schedules."""
