def word_counts(text: str) -> dict[str, int]:
    """Count each word, ignoring case."""
    counts = {}
    for word in text.lower().split():
        if word not in counts:
            counts[word] = 0
        counts[word] += 1
    return counts
