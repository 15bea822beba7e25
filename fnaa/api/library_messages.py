"""What marshmallow and Werkzeug say in English alone, marked so that it can be translated."""

from fnaa.messages import Message, by_english

LIBRARY_MESSAGES = by_english(
    Message("Missing data for required field."),
    Message("Field may not be null."),
    Message("Unknown field."),
    Message("Invalid input type."),
    Message("Invalid type."),
    Message("Invalid value."),
    Message("Not a valid boolean."),
    Message("Not a valid integer."),
    Message("Not a valid list."),
    Message("Not a valid mapping type."),
    Message("Not a valid number."),
    Message("Not a valid string."),
    Message("Number too large."),
    Message("The method is not allowed for the requested URL."),
    Message(
        "The requested URL was not found on the server. If you entered the URL manually "
        "please check your spelling and try again."
    ),
    Message(
        "The server encountered an internal error and was unable to complete your request. "
        "Either the server is overloaded or there is an error in the application."
    ),
)
