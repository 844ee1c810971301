package programs

// In these programs, one declaration creates several variables that are alive at the same time.

func boxed(x int) *int { return &x }

//lockstep:unify
func LocalOutlivesItsFunction(a, b int) (int, int) {
	p, q := boxed(a), boxed(b)
	*p += *q
	return *p, *q
}

//lockstep:unify
func LocalOutlivesItsBlock(x int) int {
	p := &x
	if x > 2 {
		y := x * 2
		p = &y
	}
	z := x + 1
	return *p + z
}
