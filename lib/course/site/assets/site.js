// Search fetches each hit to quote from it, which browsers forbid to a page opened as a file.
if (location.protocol === "file:") DOCUMENTATION_OPTIONS.SHOW_SEARCH_SUMMARY = false;
