package resultfile

// IsRatio reports whether a metric of this kind is estimated as a ratio of two sums.
func (k Kind) IsRatio() bool { return k == Average || k == Ratio || k == Share }
