"""From the stored form to tables for people, and back."""
