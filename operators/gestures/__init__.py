"""What operators ask of the mouse and the keys. A gesture gives a frozen answer, and says what to draw as marks."""
