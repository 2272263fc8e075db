"""What a file, folder, pattern or sheet holds. docs/families.md has the rules."""
