package rejected

/* want does not read tests */ //lockstep:unify
func InTest()                  {}
