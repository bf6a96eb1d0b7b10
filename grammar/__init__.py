"""The Lark grammars, shipped as `gpsspy.grammar`."""
