// Loaded only when there is no key or SAS. Naming the two classes lets the bundler leave out the rest of the library.
export { ClientSecretCredential, DefaultAzureCredential } from '@azure/identity';
