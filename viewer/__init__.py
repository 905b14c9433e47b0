"""The program around the algorithms. Private: only its command line and files are stable."""
