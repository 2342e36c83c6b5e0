"""What the families share: the protocol that they meet, and the parts that several are built from."""
