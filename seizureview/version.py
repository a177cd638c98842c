VERSION = "0.1.0"
DISCLAIMER = "SeizureView is a research and review aid, not a medical device."
