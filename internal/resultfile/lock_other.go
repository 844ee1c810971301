//go:build (!unix && !windows) || aix

package resultfile

import "os"

// lock lets every run in, as this system has no lock that ends with its process.
func lock(*os.File) bool { return true }
