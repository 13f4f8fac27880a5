"""From files, frames and arrays to samples and summaries."""
