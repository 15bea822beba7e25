"""What a record is: its elements, dates, words and rules. Nothing here touches a database."""
