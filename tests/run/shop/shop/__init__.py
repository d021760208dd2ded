"""A small FastAPI application, to be reversed to `.by`."""
