//go:build !amd64 || purego

package fpenv

// HasInvalid says that [Invalid] works in this build.
const HasInvalid = false

// Invalid cannot read the flag here, so it reports that there may have been an invalid operation.
func Invalid() bool { return true }

// ClearInvalid does nothing here.
func ClearInvalid() {}
