"""The two services. Nothing here is public: use them through the SDK or the contract."""
