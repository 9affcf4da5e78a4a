"""What the tests, the scripts and the asv suite share. It is no part of the installed package."""
