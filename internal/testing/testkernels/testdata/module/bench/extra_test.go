//go:build extra

package bench

import "testing"

func TestExtraTag(*testing.T) {}
