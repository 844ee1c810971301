package main

// In the long run the mean wait is load/(1-load): 1, 1.5, 3 and 4.
func Example() {
	main()
	// Output: [1.00 1.51 2.98 3.98]
}
