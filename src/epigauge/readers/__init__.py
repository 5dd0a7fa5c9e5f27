"""Files and frames to values. All guessing, checking and repair happens here, once."""
