"""The engines that search for solutions, and the portfolio that runs them."""
