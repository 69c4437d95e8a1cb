"""What each study measures on its instances."""
