"""The things that transactions use: facilities, storages, queues, tables and the rest."""
