"""The paper's linear programs, what it claims of each, and files of certificates."""
