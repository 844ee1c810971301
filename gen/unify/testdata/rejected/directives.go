package rejected

/* want has no effect */ // lockstep:unify
func Spaced()            {}

/* want has no effect */ //lockstep:unfiy
func Misspelt()          {}

/* want has no effect */ //lockstep:unify
var marked struct{}

//lockstep:unify
/* want has no parameter y */ //lockstep:shared y
func Unshared(x int)          {}

//lockstep:unify
func init() {} // want needs a name
