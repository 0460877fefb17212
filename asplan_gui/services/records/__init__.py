"""The supervisor's job: keeping, reading and sharing the records of lots."""
