"""The papers' procedures, transcribed as plainly as they are printed."""
