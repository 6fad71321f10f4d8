"""Work on threads, and what keeps the window answering meanwhile."""
