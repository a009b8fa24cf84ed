/** Next bundles the style sheets. It declares them too, but only in a file that its build writes. */
declare module "*.css";
