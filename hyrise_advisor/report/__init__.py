"""Result objects to text and JSON. Import the format you need: text brings in rich."""
