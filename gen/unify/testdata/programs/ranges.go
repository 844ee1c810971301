package programs

//lockstep:unify
func RangeReadsItsBoundOnce(n int8) (sum int8) {
	n %= 8
	for i := range n {
		n--
		i *= 2
		sum += i
	}
	return sum + n
}

//lockstep:unify
func RangeAssignsToOuterVariables(s []int16) (i int, v int16) {
	i, v = -1, -1
	for i, v = range s {
		if v == 3 {
			break
		}
	}
	return i, v
}

//lockstep:unify
func RangeCopiesAnArray(a [4]int) (sum int) {
	for i, v := range a {
		a[(i+1)&3] = 0
		sum += v
	}
	return sum + a[1]
}

//lockstep:unify
func RangeOverPointerSeesWrites(a [20]int8) (sum int8) {
	for i, v := range &a {
		a[(i+1)%20] += v
		sum ^= v
	}
	return sum
}

//lockstep:unify
func RangeReadsItsSliceOnce(s []int) (sum int) {
	for _, v := range s {
		s = s[1:]
		sum += v + len(s)
	}
	return sum
}

//lockstep:unify
func RangeOverNilPointerWithoutValue(p *[3]int) (n int) {
	for i := range p {
		n += i
	}
	return n + len(p)
}
