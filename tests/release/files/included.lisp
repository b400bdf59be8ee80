(rule (command "included") (effect :deny "From another file: \"é\""))
