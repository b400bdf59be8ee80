; Keys and other secrets.
