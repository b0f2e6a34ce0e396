"""Electoral systems as declarations of rules, for one election or for many draws."""
