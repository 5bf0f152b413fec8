"""The pair in motion: its vibration against speed, and its errors over whole turns."""
