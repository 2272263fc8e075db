"""A folder for each study of the workflow."""
