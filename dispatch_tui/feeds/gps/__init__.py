"""Takes patrol cars' positions from their routers: `listener` receives, `stream` reads and `tracker` judges."""
