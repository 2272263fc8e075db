"""The folders of an earlier run, as inputs. docs/stored_results.md describes their files."""
