"""What a day is given and what is stored of it: the rules, the instance and the stored form."""
