"""Jobs on a user's BibTeX file, which look its entries up and make the smallest edit."""
