; Databases.
