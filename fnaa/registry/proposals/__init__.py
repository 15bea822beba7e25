"""Contributors propose, reviewers decide."""
