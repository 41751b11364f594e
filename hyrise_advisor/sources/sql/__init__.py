"""SQL files as people have them: dumps, scripts and query logs."""
