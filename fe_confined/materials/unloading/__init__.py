"""Rules for unloading concrete from compression (Petrova 2017, chapter 4)."""
