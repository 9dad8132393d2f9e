"""A database's tables, views and queries as grids. SQLAlchemy is imported only for an address."""
