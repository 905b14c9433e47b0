"""What `import densedisks` offers, and the running of a user's own algorithm. It knows no Qt."""
