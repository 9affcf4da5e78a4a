"""What all problems share. Other packages may use every module here."""
