"""The search for the plan with the fewest measurements that meets both risks."""
