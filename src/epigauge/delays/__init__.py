"""Line lists: the delay between two dates, missing onsets, and cases not yet reported."""
