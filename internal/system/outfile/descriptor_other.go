//go:build !unix

package outfile

import "os"

// openDescriptor returns nil, as this system has no paths for descriptors.
func openDescriptor(string) (*os.File, error) { return nil, nil }
