"""An institution's working page."""

from fnaa.portal.routing import Pages

pages = Pages("institution")
