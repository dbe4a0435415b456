"""The figures of feedback, dispersions and replanning, and the words that go with them."""
