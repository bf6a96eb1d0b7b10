"""Many runs, and statistics over them."""
