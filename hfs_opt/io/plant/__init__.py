"""The rules of a plant as planners say them: dates, weekdays and clock times."""
