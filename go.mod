module github.com/lockstep/lockstep

go 1.26.0

require (
	github.com/mmcloughlin/avo v0.6.0
	golang.org/x/sys v0.50.0
	golang.org/x/tools v0.53.0
	pgregory.net/rapid v1.3.0
)
