//go:build !testkernels

package testkernels

// tagged says whether this binary was built with the tag testkernels.
const tagged = false
